# beacon, for the shop's public sites

version: 5
# Shown at the top of the status page
name: Shop status

server:
  # Only the proxy on this machine may reach us
  host: 127.0.0.1
  port: 8443  # 8080 is taken by the build server

logLevel: warn  # set to verbose when a check flaps

checks:
  # The storefront pays the bills: check it often
  - url: https://shop.example.com
    every: 15s

  # Redirects to the login page when all is well
  - url: https://admin.example.com
    every: 300s  # nobody minds a slow alert here
    expect: 302

  # - url: https://old-shop.example.com
  #   seconds: 60

# Goes to whoever is on call
alerts:
  email: oncall@example.com
