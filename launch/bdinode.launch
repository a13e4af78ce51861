<launch>
  <!-- Runs an agent as a node. Include it from your own launch file. -->
  <arg name="files" doc="the agent's files and its wiring, as absolute paths with spaces between them"/>
  <arg name="policy" default="" doc="recheck, dhj, fhj, aj or none; by default the agent's own"/>
  <arg name="name" default="bdinode" doc="the node's name"/>
  <arg name="args" default="" doc="more arguments for bdinode run"/>
  <arg name="required" default="false" doc="whether the whole launch ends with this node"/>

  <arg name="policy_flag" value="$(eval '--policy=' + policy if policy else '')"/>
  <node pkg="bdinode" type="bdinode" name="$(arg name)" output="screen" required="$(arg required)"
        args="run $(arg files) $(arg policy_flag) $(arg args)"/>
</launch>
