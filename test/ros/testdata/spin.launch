<launch>
  <include file="$(find bdinode)/launch/bdinode.launch">
    <arg name="files" value="$(dirname)/jobs.yaml"/>
    <arg name="name" value="spinner"/>
    <arg name="policy" value="dhj"/>
  </include>
</launch>
