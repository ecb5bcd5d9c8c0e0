<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="headway" tests="5" failures="0" errors="0" skipped="1" time="0.008">
  <testsuite name="count.btor2" tests="5" failures="0" errors="0" skipped="1" time="0.008">
    <testcase name="served" classname="count.btor2" time="0.003"></testcase>
    <testcase name="bounded" classname="count.btor2" time="0.001"></testcase>
    <testcase name="idle" classname="count.btor2" time="0.001"></testcase>
    <testcase name="stalls" classname="count.btor2" time="0.002">
      <skipped message="refuted, as expected"></skipped>
    </testcase>
    <testcase name="falls" classname="count.btor2" time="0.001"></testcase>
  </testsuite>
</testsuites>
