# A GitLab CI pipeline for runners with headway on PATH. docs/nightly.md is the manual.
stages: [check, merge]

check:
  stage: check
  parallel: 4
  allow_failure: true # the merge decides
  script:
    - headway check designs --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --out "shards/$CI_NODE_INDEX"
  artifacts:
    when: always
    paths: [shards]

merge:
  stage: merge
  script:
    - headway report --out merged shards/*
  artifacts:
    when: always
    paths: [merged]
    reports:
      junit: merged/junit.xml
