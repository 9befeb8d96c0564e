"""`--for ros2`: a package with an rclpy node, its parameters and a launch file."""
