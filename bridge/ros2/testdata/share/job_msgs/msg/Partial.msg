missing_msgs/Part part
