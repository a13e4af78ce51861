<launch>
  <!-- A gripper builds a tower, while someone puts a block where it was about to put its own. -->
  <arg name="policy" default="" doc="try fhj, to see the same agent blunder"/>
  <arg name="sim_args" default="" doc="more arguments for bdinode sim blocks"/>

  <node pkg="bdinode" type="bdinode" name="blocks_world" output="screen" required="true"
        args="sim blocks --ros $(arg sim_args)"/>

  <include file="$(find bdinode)/launch/bdinode.launch">
    <arg name="files" value="'$(find bdinode)/examples/blocks/agent.yaml' '$(find bdinode)/examples/blocks/ros.yaml'"/>
    <arg name="policy" value="$(arg policy)"/>
  </include>
</launch>
