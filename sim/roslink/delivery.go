package roslink

import (
	"cmp"
	"context"
	"math"
	"sync"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/actionlib"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/sim/delivery"
	"github.com/bdinode/bdinode/term"
)

const deliveryTick = 50 * time.Millisecond

// Delivery is the mobile manipulator's side of ROS's standard interfaces.
type Delivery struct {
	link *Link

	mu                       sync.Mutex
	robot                    *delivery.Robot
	servers                  map[delivery.Part]*actionlib.Server
	odom, battery, obstacles *rosnode.Publisher
	obstaclesTold            int
	ends                     []delivery.End
}

// Delivery offers the robot's topics and actions. An order, unless it is empty, is latched on `orders`.
func (l *Link) Delivery(robot *delivery.Robot, order string) (*Delivery, error) {
	d := &Delivery{link: l, robot: robot, servers: map[delivery.Part]*actionlib.Server{}, obstaclesTold: -1}
	robot.Note = l.note
	robot.Ended = func(end delivery.End) { d.ends = append(d.ends, end) }
	var orders *rosnode.Publisher
	var errs [7]error
	d.odom, errs[0] = l.Advertise("odom", roswire.MustMessage("nav_msgs/Odometry"), false)
	d.battery, errs[1] = l.Advertise("battery", roswire.MustMessage("sensor_msgs/BatteryState"), false)
	d.obstacles, errs[2] = l.Advertise("obstacles", roswire.MustMessage("nav_msgs/GridCells"), true)
	orders, errs[3] = l.Advertise("orders", roswire.MustMessage("std_msgs/String"), true)
	l.commands, errs[4] = l.Subscribe("cmd_vel", roswire.MustMessage("geometry_msgs/Twist"), nil, func(twist rosnode.Delivery) {
		d.locked(func() { robot.Drive(rosmsg.NumberAt(twist.Body, "linear.x"), rosmsg.NumberAt(twist.Body, "angular.z")) })
	})
	errs[5] = d.serve(delivery.Base, "move_base", "move_base_msgs/MoveBase", func(id string, goal term.Value) {
		robot.GoTo(id, readPose(rosmsg.At(goal, "target_pose.pose")))
	})
	errs[6] = d.serve(delivery.Gripper, "gripper/gripper_cmd", "control_msgs/GripperCommand", func(id string, goal term.Value) {
		robot.Grip(id, rosmsg.NumberAt(goal, "command.position"))
	})
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	if order != "" {
		orders.Publish(rosmsg.Record("data", order))
	}
	return d, nil
}

func (d *Delivery) locked(work func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	work()
}

func (d *Delivery) serve(part delivery.Part, name, typeName string, start func(id string, goal term.Value)) error {
	action, err := rosmsg.NewLibrary(roswire.Builtin()).Action(typeName)
	if err != nil {
		return err
	}
	d.servers[part], err = actionlib.NewServer(d.link.Node, name, action, actionlib.Handler{
		Goal: func(id string, goal term.Value) {
			d.servers[part].Answer(id, bridge.Progress{State: bridge.Accepted})
			d.locked(func() { start(id, goal) })
		},
		Cancel: func(id string) { d.locked(func() { d.robot.Cancel(part, id) }) },
	})
	return err
}

// Run moves the robot by ROS time until ctx ends.
func (d *Delivery) Run(ctx context.Context) {
	ticker := time.NewTicker(deliveryTick)
	defer ticker.Stop()
	for before := d.link.Clock.Elapsed(); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		// A goal ends a tick after the odometry that shows why, as the two go by separate connections.
		now := d.link.Clock.Elapsed()
		d.locked(func() {
			d.tellEnds()
			d.robot.Advance((now - before).Seconds())
			if d.odom.Registered() {
				d.tellState()
			}
		})
		before = now
	}
}

func (d *Delivery) tellEnds() {
	for _, end := range d.ends {
		progress := bridge.Progress{State: end.State, Reason: end.Reason}
		if end.Part == delivery.Gripper {
			progress.Body = rosmsg.Record("position", d.robot.Width, "reached_goal", end.State == bridge.Succeeded)
		}
		d.servers[end.Part].Answer(end.ID, progress)
	}
	d.ends = nil
}

func (d *Delivery) tellState() {
	r, header := d.robot, rosmsg.Record("frame_id", "map")
	twist := rosmsg.Record("linear", rosmsg.Record("x", r.Linear), "angular", rosmsg.Record("z", r.Angular))
	d.odom.Publish(rosmsg.Record("header", header, "child_frame_id", "base_link",
		"pose", rosmsg.Record("pose", writePose(r.Pose)), "twist", rosmsg.Record("twist", twist)))
	d.battery.Publish(rosmsg.Record("percentage", r.Charge, "present", true))
	if id := r.Goal(delivery.Base); id != "" {
		at := rosmsg.Record("base_position", rosmsg.Record("header", header, "pose", writePose(r.Pose)))
		d.servers[delivery.Base].Answer(id, bridge.Progress{State: bridge.Feedback, Body: at})
	}
	if d.obstaclesTold != len(r.Obstacles) {
		d.obstaclesTold = len(r.Obstacles)
		var cells []term.Value
		for _, obstacle := range r.Obstacles {
			cells = append(cells, rosmsg.Record("x", obstacle.X, "y", obstacle.Y))
		}
		d.obstacles.Publish(rosmsg.Record("header", header, "cell_width", 0.5, "cell_height", 0.5, "cells", term.List(cells...)))
	}
}

func readPose(pose term.Value) delivery.Pose {
	return delivery.Pose{
		X: rosmsg.NumberAt(pose, "position.x"), Y: rosmsg.NumberAt(pose, "position.y"),
		Yaw: 2 * math.Atan2(rosmsg.NumberAt(pose, "orientation.z"), rosmsg.NumberAt(pose, "orientation.w")),
	}
}

func writePose(pose delivery.Pose) term.Value {
	z, w := math.Sincos(pose.Yaw / 2)
	return rosmsg.Record("position", rosmsg.Record("x", pose.X, "y", pose.Y), "orientation", rosmsg.Record("z", z, "w", w))
}
