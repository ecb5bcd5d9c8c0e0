<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="headway" tests="3" failures="0" errors="0" skipped="0" time="0.001">
  <testsuite name="rises.aag" tests="3" failures="0" errors="0" skipped="0" time="0.001">
    <testcase name="part" classname="rises.aag" time="0.000"></testcase>
    <testcase name="whole" classname="rises.aag" time="0.000"></testcase>
    <testcase name="settles" classname="rises.aag" time="0.000"></testcase>
  </testsuite>
</testsuites>
