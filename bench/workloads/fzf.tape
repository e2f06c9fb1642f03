# A real program, which VHS and teasr both run.
Output out/fzf.gif
Require fzf
Set Shell bash
Set FontSize 16
Set Width 1060
Set Height 700
Set Padding 24

Type "./harbour log | fzf --ansi --border"
Enter
Sleep 2s
Type@120ms "lantern"
Sleep 2s
Up@400ms 2
Sleep 1s
Enter
Sleep 2s
