# beacon, for the shop's public sites

# Shown at the top of the status page
title: Shop status

# Only the proxy on this machine may reach us
host: 127.0.0.1
port: 8443  # 8080 is taken by the build server

logLevel: quiet  # set to verbose when a check flaps

checks:
  # The storefront pays the bills: check it often
  - url: https://shop.example.com
    seconds: 15

  # Redirects to the login page when all is well
  - url: https://admin.example.com
    seconds: 300  # nobody minds a slow alert here
    expect: 302

  # - url: https://old-shop.example.com
  #   seconds: 60

# Goes to whoever is on call
notify:
  email: oncall@example.com
