import { escapeForBash } from './words.js';

/** What a script has to know. All three are safe to put in it as they are. */
interface Program {
  name: string;
  /** The name of the shell function. */
  handler: string;
  /** The arguments that lead to the `completion` command. */
  route: string;
}

/*
 * Each script hands the line to the program in DCFG_LINE, which other users cannot see as they can an
 * argument. It reads back lines of `word<tab>TEXT<tab>DESCRIPTION`, or `files`, and never evaluates them:
 * `compgen -W` and `eval` would run a `$(...)` in a key.
 */
const SCRIPTS = {
  bash: ({ name, handler, route }: Program): string => `${handler}() {
  local kind word program=\${COMP_WORDS[0]/#\\~\\//$HOME/}
  local line=\${COMP_LINE:0:COMP_POINT} end=\${2-\${COMP_WORDS[COMP_CWORD]}}
  type -P -- "$program" >/dev/null || program=${name}
  COMPREPLY=()
  while IFS=$'\\t' read -r kind word _; do
    case $kind in
      word) COMPREPLY+=("$word") ;;
      files) compopt -o default 2>/dev/null ;;
    esac
  done < <(DCFG_LINE=\${line:-\${COMP_WORDS[*]}} DCFG_WORD=$end "$program" ${route} bash 2>/dev/null </dev/null)
}
complete -F ${handler} -- ${name}
`,
  zsh: ({ name, handler, route }: Program): string => `#compdef ${name}
${handler}() {
  local kind word description program=\${\${(Q)words[1]}/#\\~\\//$HOME/}
  local line="\${(j: :)words[1,CURRENT-1]} $QIPREFIX$PREFIX"
  local -a found
  while IFS=$'\\t' read -r kind word description; do
    case $kind in
      word) found+=("\${\${word//\\\\/\\\\\\\\}//:/\\\\:}\${description:+:$description}") ;;
      files) compset -P '--[^=]#='; _files; return ;;
    esac
  done < <(DCFG_LINE=$line "$program" ${route} zsh 2>/dev/null </dev/null)
  _describe ${name} found
}
if (( \${+compstate} )); then ${handler}; else compdef ${handler} ${name}; fi
`,
  fish: ({ name, handler, route }: Program): string => `function ${handler}
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    set -l program (string replace -r -- '^~/' "$HOME/" $words[1])
    command -q -- $program; or set program ${name}
    set -lx DCFG_LINE (string join -- ' ' (string escape -n -- $words) "$typed")
    for line in (command $program ${route} fish 2>/dev/null </dev/null)
        if test "$line" = files
            # A command with no completions of its own gets the names of files.
            complete -C "${handler}_files $typed"
        else
            string replace -rf -- '^word\\t' '' $line
        end
    end
end
complete -c ${name} -e
complete -c ${name} -f -a '(${handler})'
`,
};

/** The shells that there is completion for. */
export const SHELLS = Object.keys(SCRIPTS);

/** The script that a shell loads. `names` are those of the program and of the commands down to `completion`. */
export function completionScript(shell: string, names: readonly string[]): string {
  const [name = '', ...route] = names.map((each) => escapeForBash(each.replace(/[\r\n]/g, ' ')));
  const handler = `_${name.replace(/\W/g, '_')}_complete`;
  return SCRIPTS[shell as keyof typeof SCRIPTS]({ name, handler, route: route.join(' ') });
}
