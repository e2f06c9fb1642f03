name: teasr
description: Make a project's screenshots, GIFs and videos from its teasr.toml, or check that they are current.
branding:
  icon: camera
  color: purple
inputs:
  mode:
    description: "`capture` writes the files. `check` changes nothing, and fails if one is missing or stale."
    default: capture
  config:
    description: The config file. Defaults to teasr.toml in the working directory or the nearest parent.
    default: ""
  scenes:
    description: Names or types of the scenes to capture, separated by commas. Defaults to all.
    default: ""
  shard:
    description: Only this share of the scenes, such as 2/4.
    default: ""
  args:
    description: More flags for teasr. Quotes group words; no shell reads them.
    default: ""
  version:
    description: A release of this repository to run. Defaults to the code at the Action's own ref.
    default: ""
  install-chrome:
    description: Install a browser, ffmpeg or Xvfb, if the chosen scenes need one that the runner lacks.
    default: "true"
  install-fonts:
    description: Font families to fetch, separated by commas.
    default: ""
  github-token:
    description: Used only to fetch another `version`.
    default: ${{ github.token }}
outputs:
  output-dir:
    description: The folder that holds the files.
    value: ${{ steps.teasr.outputs.output-dir }}
  changed-files:
    description: The files that were written, one on each line.
    value: ${{ steps.teasr.outputs.changed-files }}
  changed:
    description: "`true` if any file was written."
    value: ${{ steps.teasr.outputs.changed }}
  report-dir:
    description: The folder that holds the HTML report.
    value: ${{ steps.teasr.outputs.report-dir }}
runs:
  using: composite
  steps:
    - id: locate
      shell: bash
      env:
        INPUT_VERSION: ${{ inputs.version }}
        INPUT_TOKEN: ${{ inputs.github-token }}
        ACTION_REPOSITORY: ${{ github.action_repository }}
      run: node "$GITHUB_ACTION_PATH/scripts/action.js" locate
    # Restored and saved in two steps. actions/cache saves after the job, by when a nested action has lost its steps' outputs.
    - id: cache
      uses: actions/cache/restore@v5
      with:
        key: ${{ steps.locate.outputs.key }}
        path: |
          ${{ steps.locate.outputs.home }}/node_modules
          ${{ steps.locate.outputs.home }}/dist
    - shell: bash
      env:
        TEASR_HOME: ${{ steps.locate.outputs.home }}
        TEASR_KEY: ${{ steps.locate.outputs.key }}
      run: node "$GITHUB_ACTION_PATH/scripts/action.js" build
    - if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        key: ${{ steps.locate.outputs.key }}
        path: |
          ${{ steps.locate.outputs.home }}/node_modules
          ${{ steps.locate.outputs.home }}/dist
    - id: teasr
      shell: bash
      env:
        TEASR_HOME: ${{ steps.locate.outputs.home }}
        INPUT_MODE: ${{ inputs.mode }}
        INPUT_CONFIG: ${{ inputs.config }}
        INPUT_SCENES: ${{ inputs.scenes }}
        INPUT_SHARD: ${{ inputs.shard }}
        INPUT_ARGS: ${{ inputs.args }}
        INPUT_CHROME: ${{ inputs.install-chrome }}
        INPUT_FONTS: ${{ inputs.install-fonts }}
      run: node "$TEASR_HOME/dist/action.js"
