# The `shell` scene as a tape, which VHS and teasr both run.
Output out/shell.gif
Set Shell bash
Set FontSize 16
Set Width 1060
Set Height 700
Set Padding 24

Sleep 1s
Type "./harbour ships"
Enter
Sleep 3s
Type "./harbour log"
Enter
Sleep 3s
Type "./harbour log | grep --color=always -i lantern"
Enter
Sleep 3s
Type "clear; grep -n --color=always background site/index.html | cut -c1-120"
Enter
Sleep 3s
Type "clear; ./harbour ships | sort -k2 | head -20"
Enter
Sleep 3s
