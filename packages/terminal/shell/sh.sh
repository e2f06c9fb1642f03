# sh has no hook, so its prompt carries the mark. teasr calls __teasr_arm again after a line that sets PS1.
__teasr_open=$(printf '\001\033]%s' "$TEASR_MARK") __teasr_close=$(printf '\007\002')
__teasr_prompt=$TEASR_PROMPT
unset TEASR_MARK TEASR_PROMPT TEASR_INIT ENV HISTFILE

__teasr_arm() {
  set -- $?
  case $PS1 in
    *"$__teasr_open"*) ;;
    *) PS1=$__teasr_open';prompt;$?;$$'$__teasr_close$PS1 ;;
  esac
  return "$1"
}

PS1='${__teasr_prompt}'
PS2="$__teasr_open;more$__teasr_close> "
__teasr_arm
