<launch>
  <!-- The same agent twice, each with a robot of its own, kept apart by namespaces. -->
  <arg name="policy" default="" doc="for both agents"/>
  <arg name="sim_args" default="" doc="more arguments for both simulators"/>

  <include ns="robot1" file="$(find bdinode)/launch/delivery.launch">
    <arg name="policy" value="$(arg policy)"/>
    <arg name="sim_args" value="--order=cup $(arg sim_args)"/>
  </include>

  <group ns="robot2">
    <!-- A private parameter of the node overrides one of the agent's params. -->
    <param name="bdinode/reverse_speed" value="0.4"/>
    <include file="$(find bdinode)/launch/delivery.launch">
      <arg name="policy" value="$(arg policy)"/>
      <arg name="sim_args" value="--order=tea --fill-spot=false $(arg sim_args)"/>
    </include>
  </group>
</launch>
