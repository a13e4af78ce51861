package examples

import "embed"

// BlocksMessages holds the ROS types of the blocks world, which its simulator speaks.
//
//go:embed blocks/blocks_msgs/msg/*.msg
var BlocksMessages embed.FS
