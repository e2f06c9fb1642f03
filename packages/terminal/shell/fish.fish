set -g __teasr_mark $TEASR_MARK
set -g __teasr_prompt (string replace -ra '[\x01\x02]' '' -- $TEASR_PROMPT | string collect)
set -e TEASR_MARK TEASR_PROMPT TEASR_INIT
set -g fish_greeting ''
# Suggestions come from the files and history of this machine, and arrive at no fixed time.
set -g fish_autosuggestion_enabled 0

function fish_prompt
    printf '%s' $__teasr_prompt
end

function fish_title
end

function __teasr_report --on-event fish_prompt
    printf '\e]%s;prompt;%s;%s\a' $__teasr_mark $status $fish_pid >/dev/tty
end

# Enter on an unfinished command adds a line, with no prompt to say so.
function __teasr_enter
    commandline --is-valid
    test $status = 2; and printf '\e]%s;more\a' $__teasr_mark >/dev/tty
    commandline -f execute
end
bind \r __teasr_enter
