package roswire

import (
	"github.com/bluenviron/goroslib/v2/pkg/msgs/actionlib_msgs"
	"github.com/bluenviron/goroslib/v2/pkg/msgs/control_msgs"
	"github.com/bluenviron/goroslib/v2/pkg/msgs/diagnostic_msgs"
	"github.com/bluenviron/goroslib/v2/pkg/msgs/geometry_msgs"
	"github.com/bluenviron/goroslib/v2/pkg/msgs/nav_msgs"
	"github.com/bluenviron/goroslib/v2/pkg/msgs/rosgraph_msgs"
	"github.com/bluenviron/goroslib/v2/pkg/msgs/sensor_msgs"
	"github.com/bluenviron/goroslib/v2/pkg/msgs/std_msgs"
	"github.com/bluenviron/goroslib/v2/pkg/msgs/std_srvs"
	"github.com/bluenviron/goroslib/v2/pkg/msgs/trajectory_msgs"
)

var builtinMessages = []any{
	actionlib_msgs.GoalID{}, actionlib_msgs.GoalStatus{}, actionlib_msgs.GoalStatusArray{},
	diagnostic_msgs.DiagnosticArray{}, diagnostic_msgs.DiagnosticStatus{}, diagnostic_msgs.KeyValue{},
	geometry_msgs.Accel{}, geometry_msgs.AccelStamped{}, geometry_msgs.AccelWithCovariance{},
	geometry_msgs.AccelWithCovarianceStamped{}, geometry_msgs.Inertia{}, geometry_msgs.InertiaStamped{},
	geometry_msgs.Point{}, geometry_msgs.Point32{}, geometry_msgs.PointStamped{},
	geometry_msgs.Polygon{}, geometry_msgs.PolygonStamped{}, geometry_msgs.Pose{},
	geometry_msgs.Pose2D{}, geometry_msgs.PoseArray{}, geometry_msgs.PoseStamped{},
	geometry_msgs.PoseWithCovariance{}, geometry_msgs.PoseWithCovarianceStamped{}, geometry_msgs.Quaternion{},
	geometry_msgs.QuaternionStamped{}, geometry_msgs.Transform{}, geometry_msgs.TransformStamped{},
	geometry_msgs.Twist{}, geometry_msgs.TwistStamped{}, geometry_msgs.TwistWithCovariance{},
	geometry_msgs.TwistWithCovarianceStamped{}, geometry_msgs.Vector3{}, geometry_msgs.Vector3Stamped{},
	geometry_msgs.Wrench{}, geometry_msgs.WrenchStamped{},
	nav_msgs.GridCells{}, nav_msgs.MapMetaData{}, nav_msgs.OccupancyGrid{},
	nav_msgs.Odometry{}, nav_msgs.Path{},
	rosgraph_msgs.Clock{}, rosgraph_msgs.Log{}, rosgraph_msgs.TopicStatistics{},
	sensor_msgs.BatteryState{}, sensor_msgs.CameraInfo{}, sensor_msgs.ChannelFloat32{},
	sensor_msgs.CompressedImage{}, sensor_msgs.FluidPressure{}, sensor_msgs.Illuminance{},
	sensor_msgs.Image{}, sensor_msgs.Imu{}, sensor_msgs.JointState{},
	sensor_msgs.Joy{}, sensor_msgs.JoyFeedback{}, sensor_msgs.JoyFeedbackArray{},
	sensor_msgs.LaserEcho{}, sensor_msgs.LaserScan{}, sensor_msgs.MagneticField{},
	sensor_msgs.MultiDOFJointState{}, sensor_msgs.MultiEchoLaserScan{}, sensor_msgs.NavSatFix{},
	sensor_msgs.NavSatStatus{}, sensor_msgs.PointCloud{}, sensor_msgs.PointCloud2{},
	sensor_msgs.PointField{}, sensor_msgs.Range{}, sensor_msgs.RegionOfInterest{},
	sensor_msgs.RelativeHumidity{}, sensor_msgs.Temperature{}, sensor_msgs.TimeReference{},
	std_msgs.Bool{}, std_msgs.Byte{}, std_msgs.ByteMultiArray{},
	std_msgs.Char{}, std_msgs.ColorRGBA{}, std_msgs.Duration{},
	std_msgs.Empty{}, std_msgs.Float32{}, std_msgs.Float32MultiArray{},
	std_msgs.Float64{}, std_msgs.Float64MultiArray{}, std_msgs.Header{},
	std_msgs.Int16{}, std_msgs.Int16MultiArray{}, std_msgs.Int32{},
	std_msgs.Int32MultiArray{}, std_msgs.Int64{}, std_msgs.Int64MultiArray{},
	std_msgs.Int8{}, std_msgs.Int8MultiArray{}, std_msgs.MultiArrayDimension{},
	std_msgs.MultiArrayLayout{}, std_msgs.String{}, std_msgs.Time{},
	std_msgs.UInt16{}, std_msgs.UInt16MultiArray{}, std_msgs.UInt32{},
	std_msgs.UInt32MultiArray{}, std_msgs.UInt64{}, std_msgs.UInt64MultiArray{},
	std_msgs.UInt8{}, std_msgs.UInt8MultiArray{},
	trajectory_msgs.JointTrajectory{}, trajectory_msgs.JointTrajectoryPoint{}, trajectory_msgs.MultiDOFJointTrajectory{},
	trajectory_msgs.MultiDOFJointTrajectoryPoint{},
	control_msgs.GripperCommand{},
}

var builtinServices = []any{
	diagnostic_msgs.AddDiagnostics{}, diagnostic_msgs.SelfTest{},
	nav_msgs.GetMap{}, nav_msgs.GetPlan{}, nav_msgs.LoadMap{}, nav_msgs.SetMap{},
	sensor_msgs.SetCameraInfo{},
	std_srvs.Empty{}, std_srvs.SetBool{}, std_srvs.Trigger{},
}

var builtinActions = []any{control_msgs.GripperCommandAction{}, nav_msgs.GetMapAction{}}
