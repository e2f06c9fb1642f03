$global:__teasrMark = $env:TEASR_MARK
$global:__teasrPrompt = $env:TEASR_PROMPT -replace '[\x01\x02]', ''
$global:__teasrIsFirst = $true
Remove-Item Env:TEASR_MARK, Env:TEASR_PROMPT, Env:TEASR_INIT -ErrorAction Ignore

function global:__teasrSay($words) { [Console]::Write("$([char]27)]$global:__teasrMark;$words$([char]7)") }

try {
  # A file that is not there keeps the user's own history out.
  Set-PSReadLineOption -HistorySaveStyle SaveNothing -HistorySavePath (Join-Path ([IO.Path]::GetTempPath()) "$([guid]::NewGuid())")
  Set-PSReadLineKeyHandler -Key Enter -ScriptBlock {
    $tree = $tokens = $mistakes = $cursor = $null
    [Microsoft.PowerShell.PSConsoleReadLine]::GetBufferState([ref]$tree, [ref]$tokens, [ref]$mistakes, [ref]$cursor)
    [Microsoft.PowerShell.PSConsoleReadLine]::AcceptLine()
    if ($mistakes | Where-Object IncompleteInput) { __teasrSay 'more' }
  }
  Set-PSReadLineOption -PredictionSource None
} catch {}
$global:__teasrError = $global:Error | Select-Object -First 1

function global:prompt {
  $isFine = $?
  $last = if ($global:Error.Count) { $global:Error[0] }
  # LASTEXITCODE is of the last program, however many cmdlets have run since.
  $status = if ($isFine) { 0 }
  elseif ([object]::ReferenceEquals($last, $global:__teasrError) -or $last.FullyQualifiedErrorId -like 'NativeCommand*') {
    if ($global:LASTEXITCODE) { $global:LASTEXITCODE } else { 1 }
  }
  elseif ($last.Exception -is [Management.Automation.CommandNotFoundException]) { 127 }
  else { 1 }
  $global:__teasrError = $last
  # This script is the first line of the history.
  if ($global:__teasrIsFirst) { Clear-History; $global:__teasrIsFirst = $false }
  __teasrSay "prompt;$status;$PID"
  $global:__teasrPrompt
}
