# Comments on each pull request with who gains and loses access to records, and fails if anyone gains or if that is
# unknown. Copy it to .github/workflows/ in the repository of your Salesforce project, and set:
#
#   the secret SHARELOG_STORE         the URL of a store that holds a recent import of the org; it is only read
#   the variable SHARELOG_REPOSITORY  owner/name of the repository from which to build sharelog
#   the variable SHARELOG_REF         the tag or commit to build
name: Record access

on: pull_request

permissions:
  contents: read
  pull-requests: write

concurrency:
  group: record-access-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  plan:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    defaults:
      run:
        shell: bash
    steps:
      # This is the pull request merged into its target, whose first parent is the target as it is now.
      - uses: actions/checkout@v4
        with:
          path: project
          fetch-depth: 2
          persist-credentials: false

      - uses: actions/checkout@v4
        with:
          repository: ${{ vars.SHARELOG_REPOSITORY }}
          ref: ${{ vars.SHARELOG_REF }}
          path: sharelog
          persist-credentials: false

      - uses: actions/setup-node@v4
        with:
          node-version: 20

      - name: Build sharelog
        working-directory: sharelog
        run: npm ci && npm run build

      - name: Check out the base
        run: git -C project worktree add --detach ../base 'HEAD^1'

      # Without --summary, the comment also names records. Leave it in unless every reader may see them all.
      - name: Plan
        env:
          SHARELOG_STORE: ${{ secrets.SHARELOG_STORE }}
        run: |
          : "${SHARELOG_STORE:?is not set. A pull request from a fork gets no secrets.}"
          node sharelog/dist/main.js plan --project project --base base \
            --format markdown --summary --fail-on gain,unknown > comment.md

      # A plan that could not be made replaces the last comment too, which may have said that nothing changes.
      - name: Comment
        if: ${{ !cancelled() }}
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          NUMBER: ${{ github.event.pull_request.number }}
        run: |
          if [ ! -s comment.md ]; then
            echo '### Record access: no plan could be made. The log of the job says why.' > comment.md
          fi
          cat comment.md >> "$GITHUB_STEP_SUMMARY"
          own='.[] | select(.user.login == "github-actions[bot]" and (.body | startswith("### Record access:"))) | .id'
          id=$(gh api --paginate "repos/$GH_REPO/issues/$NUMBER/comments" --jq "$own" | tail -n 1)
          if [ -n "$id" ]; then
            gh api --silent --method PATCH "repos/$GH_REPO/issues/comments/$id" --field body=@comment.md
          else
            gh pr comment "$NUMBER" --body-file comment.md
          fi
