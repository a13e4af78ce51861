<launch>
  <!-- A mobile manipulator delivers a cup, while someone puts a box where it was about to put it. -->
  <arg name="policy" default="" doc="try fhj, to see the same agent blunder"/>
  <arg name="sim" default="true" doc="false leaves the robot to other nodes"/>
  <arg name="sim_args" default="" doc="more arguments for bdinode sim delivery"/>

  <node if="$(arg sim)" pkg="bdinode" type="bdinode" name="robot" output="screen"
        args="sim delivery --ros $(arg sim_args)"/>

  <include file="$(find bdinode)/launch/bdinode.launch">
    <arg name="files" value="'$(find bdinode)/examples/delivery/agent.yaml' '$(find bdinode)/examples/delivery/ros.yaml'"/>
    <arg name="policy" value="$(arg policy)"/>
  </include>
</launch>
