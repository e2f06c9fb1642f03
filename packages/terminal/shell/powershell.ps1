$global:__teasrMark = $env:TEASR_MARK
$global:__teasrPrompt = $env:TEASR_PROMPT -replace '[\x01\x02]', ''
Remove-Item Env:TEASR_MARK, Env:TEASR_PROMPT, Env:TEASR_INIT -ErrorAction Ignore
try { Set-PSReadLineOption -HistorySaveStyle SaveNothing } catch {}
try { Set-PSReadLineOption -PredictionSource None } catch {}

function global:prompt {
  $status = if ($?) { 0 } elseif ($global:LASTEXITCODE) { $global:LASTEXITCODE } else { 1 }
  [Console]::Write("$([char]27)]$global:__teasrMark;prompt;$status;$PID$([char]7)")
  $global:__teasrPrompt
}
