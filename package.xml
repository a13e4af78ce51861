<?xml version="1.0"?>
<package format="2">
  <name>bdinode</name>
  <version>0.1.0</version>
  <description>A robot executive that gives up an action the moment its reasons go.</description>
  <maintainer email="bdinode@example.invalid">The bdinode project</maintainer>
  <license>Unspecified</license>

  <exec_depend>roslaunch</exec_depend>
</package>
