// Makes, with roslib, the calls that bridge/ros2's test makes with the transport.
import {Action, Ros, Service, Topic} from 'roslib';

const ros = new Ros();
await ros.connect(process.argv[2]);

new Topic({ros, name: 'battery', messageType: 'sensor_msgs/msg/BatteryState'}).subscribe(() => {});
new Topic({ros, name: 'cmd_vel', messageType: 'geometry_msgs/Twist'}).publish({linear: {x: 0.5}});
new Topic({ros, name: 'said', messageType: 'std_msgs/msg/String', latch: true}).publish({data: 'a "b" <é>'});

await new Promise((done, fail) =>
  new Service({ros, name: 'ask', serviceType: 'std_srvs/srv/SetBool'}).callService({data: true}, done, fail, 604800));

const action = new Action({ros, name: 'go', actionType: 'nav2_msgs/action/NavigateToPose'});
await new Promise((done) => {
  const id = action.sendGoal({behavior_tree: 'plain'}, done, () => action.cancelGoal(id), done);
});
ros.close();
