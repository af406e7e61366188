// Each script hands the line so far to `seance complete`, which prints a candidate on each line, with its description
// after a tab. So a saved script stays right after an upgrade.

/** Printed in place of candidates, to have the shell complete a file name. */
export const ASK_FOR_FILES = ':files';

const BASH = `_seance() {
  local line
  COMPREPLY=()
  while IFS= read -r line; do
    if [[ $line == ${ASK_FOR_FILES} ]]; then
      compopt -o default 2>/dev/null
    else
      COMPREPLY+=("$line")
    fi
  done < <(seance complete -- bash "\${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null)
}
complete -F _seance seance
`;

const ZSH = `#compdef seance
_seance() {
  local -a lines candidates
  local line
  lines=(\${(f)"$(seance complete -- zsh "\${(j: :)words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
  if [[ $lines == ${ASK_FOR_FILES} ]]; then
    compset -P '--*='
    _files
    return
  fi
  for line in $lines; do
    line=\${\${line//\\\\/\\\\\\\\}//:/\\\\:}
    candidates+=("\${line/$'\\t'/:}")
  done
  _describe seance candidates -M 'm:{[:lower:]}={[:upper:]}'
}
# It is either sourced, or loaded from fpath as the function itself.
if [[ $funcstack[1] == _seance ]]; then _seance "$@"; else compdef _seance seance; fi
`;

const FISH = `function __seance_complete
    set -l lines (seance complete -- fish (commandline -cp | string collect) 2>/dev/null)
    if test "$lines" = ${ASK_FOR_FILES}
        set -l token (commandline -ct)
        set -l flag (string match -r -- '^--[a-z]+=' "$token")
        set -l paths (__fish_complete_path (string replace -r -- '^--[a-z]+=' '' "$token"))
        string join \\n -- "$flag"$paths
    else
        string join \\n -- $lines
    end
end
complete -c seance -f -a '(__seance_complete)'
`;

export const SCRIPTS: ReadonlyMap<string, string> = new Map([
  ['bash', BASH],
  ['zsh', ZSH],
  ['fish', FISH],
]);
