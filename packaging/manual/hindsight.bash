# shellcheck shell=bash
# Completion for hindsight. It needs nothing from the bash-completion package.

# GENERATED

_hindsight_offer() {
  mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@" -- "$word")
}

_hindsight_offer_files() {
  compopt -o filenames 2>/dev/null
  _hindsight_offer "${1:--f}"
}

# Only the built-in ones: to list a plug-in's would compile and run it.
_hindsight_structures() {
  "${1/#\~/$HOME}" list --json 2>/dev/null | sed -n 's|.*"structure":"\([[:alnum:]/_.-]*\)".*|\1|p'
}

_hindsight() {
  local command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]}
  COMPREPLY=()
  # Bash makes three words of --option=value.
  if [[ $word == = ]]; then
    word=
  elif [[ $option == = ]]; then
    option=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  local value=
  [[ $option != --* ]] || value=$(_hindsight_fact "$command $option")
  if ((COMP_CWORD == 1)); then
    _hindsight_offer -W "$(_hindsight_fact commands) --help --version"
  elif [[ $command == help || $command == --help ]]; then
    _hindsight_offer -W "$(_hindsight_fact commands)"
  elif [[ " ${COMP_WORDS[*]:0:COMP_CWORD} " == *' -- '* || $value == FILE ]]; then
    _hindsight_offer_files
  elif [[ $value == DIR ]]; then
    _hindsight_offer_files -d
  elif [[ -n $value ]]; then
    [[ $value == ANY ]] || _hindsight_offer -W "$value"
  elif [[ $word == -* ]]; then
    _hindsight_offer -W "$(_hindsight_fact "$command options") --help"
  else
    if [[ $(_hindsight_fact "$command operands") == *TARGET* ]]; then
      _hindsight_offer -W "$(_hindsight_structures "$1")"
    fi
    _hindsight_offer -W "$(_hindsight_fact "$command names")"
    _hindsight_offer_files
  fi
}

complete -F _hindsight hindsight
