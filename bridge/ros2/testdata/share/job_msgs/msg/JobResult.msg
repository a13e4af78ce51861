# Every form that ROS 2 adds to a definition.
uint8 FAST = 1
string NAME="a # b"
std_msgs/Header header
string<=5 tag "x=y"
float64[<=3] few [1.0, 2.0]
string<=5[2] pair
builtin_interfaces/Duration span# how long
byte level 255
