# Sourced by the first prompt, since --rcfile would read the system's bashrc too.
__teasr_mark=$TEASR_MARK __teasr_prompt=$TEASR_PROMPT
unset TEASR_MARK TEASR_PROMPT TEASR_INIT PROMPT_COMMAND HISTFILE MAILCHECK
set +H
PS1='${__teasr_prompt}'
PS2=$'\001\e]'"$__teasr_mark"$';more\a\002> '

__teasr_report() {
  local status=$?
  printf '\e]%s;prompt;%s;%s\a' "$__teasr_mark" "$status" "$$" >/dev/tty
  # Under `set -e`, passing on a status would end the shell.
  [[ $- == *e* ]] || return $status
}

# Where it can be a list, a script that sets PROMPT_COMMAND replaces only the first entry.
if ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)); then
  PROMPT_COMMAND=('' __teasr_report)
else
  PROMPT_COMMAND=__teasr_report
fi
__teasr_report
