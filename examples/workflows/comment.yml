# Fails a pull request whose pictures are stale, and shows them in a comment, before and after.
name: Pictures in a comment
on: pull_request
permissions:
  contents: write
  pull-requests: write
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - run: npm ci
      - id: teasr
        uses: OWNER/teasr@main
        with:
          mode: check
      # The token of a pull request from a fork can write nothing.
      - if: always() && steps.teasr.outputs.report-dir && !github.event.pull_request.head.repo.fork
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.number }}
          OUTCOME: ${{ steps.teasr.outcome }}
          REPORT: ${{ steps.teasr.outputs.report-dir }}
        run: |
          # A comment can only link to pictures, so they go into a commit of their own, on no branch.
          if [ -d "$REPORT/comment-pictures" ]; then
            export GIT_INDEX_FILE="$RUNNER_TEMP/teasr-index"
            git --work-tree "$REPORT" add --force comment-pictures
            commit=$(git -c user.name=teasr -c user.email=teasr@users.noreply.github.com commit-tree "$(git write-tree)" -m "Pictures")
            git push --force origin "$commit:refs/teasr/$NUMBER"
            sed -i "s|src=\"comment-pictures/|src=\"$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/raw/$commit/comment-pictures/|g" "$REPORT/comment.md"
          fi
          api="repos/$GITHUB_REPOSITORY/issues"
          id=$(gh api --paginate "$api/$NUMBER/comments" --jq '.[] | select(.user.type == "Bot" and (.body | startswith("<!-- teasr report -->"))) | .id' | tail -1)
          if [ -n "$id" ]; then
            gh api --silent --method PATCH "$api/comments/$id" --field "body=@$REPORT/comment.md"
          elif [ "$OUTCOME" = failure ]; then
            gh api --silent "$api/$NUMBER/comments" --field "body=@$REPORT/comment.md"
          fi
