__teasr_mark=$TEASR_MARK
PS1=${${${TEASR_PROMPT//\%/%%}//$'\001'/%\{}//$'\002'/%\}}
PS2=$'%{\e]'$__teasr_mark$';more\a%}> '
unset TEASR_MARK TEASR_PROMPT TEASR_INIT ZDOTDIR HISTFILE
unsetopt prompt_sp prompt_cr bang_hist beep
setopt interactive_comments
bindkey -e
bindkey '^[[H' beginning-of-line '^[[F' end-of-line '^[[3~' delete-char '^[[1;5C' forward-word '^[[1;5D' backward-word

__teasr_report() { printf '\e]%s;prompt;%s;%s\a' $__teasr_mark $? $$ >/dev/tty }
precmd_functions+=(__teasr_report)
