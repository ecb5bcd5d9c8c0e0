# A GitHub Actions workflow for runners with headway on PATH. docs/nightly.md is the manual.
name: liveness
on:
  schedule:
    - cron: "0 2 * * *"
jobs:
  check:
    runs-on: self-hosted
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - run: headway check designs --shard ${{ matrix.shard }}/4 --out shard
        continue-on-error: true # the merge decides
      - uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: shard
  merge:
    needs: check
    if: ${{ !cancelled() }}
    runs-on: self-hosted
    steps:
      - run: rm -rf shards merged
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: shards
      - run: headway report --out merged shards/*
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: results
          path: merged
