"""The lab's side of ROS 2, which the tests drive in lockstep: python bridge.py KIND ROBOT...

For each line of JSON on standard input, it publishes those senses, advances /clock by one step, and
waits for every robot's command. It answers with a line of the commands. With
"tick": false the clock stands still. It runs in the environment that has rclpy.
"""

import json
import math
import sys
import time
from functools import cache, partial

import rclpy
from geometry_msgs import msg as geometry
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import qos_profile_sensor_data
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan

STEP = 100_000_000  # nanoseconds
PATIENCE = 240  # seconds, which only a node that has died uses up


class Bridge:
    def __init__(self, kind, robots):
        self.node, self.executor = rclpy.create_node("lab"), SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.robots, self.now, self.commands = robots, 0, {}
        self.publisher = cache(
            partial(self.node.create_publisher, qos_profile=qos_profile_sensor_data)
        )
        for name in robots:
            self.node.create_subscription(kind, f"/{name}/cmd_vel", partial(self.note, name), 10)

    def note(self, name, command):
        if (
            not hasattr(command, "header")
            or Time.from_msg(command.header.stamp).nanoseconds == self.now
        ):
            twist = getattr(command, "twist", command)
            self.commands[name] = twist.linear.x, twist.angular.z

    def all_answer(self, seconds):
        """The clock is sent again at each call, as it may have been lost."""
        self.publisher(Clock, "/clock").publish(Clock(clock=Time(nanoseconds=self.now).to_msg()))
        end = time.monotonic() + seconds
        while len(self.commands) < len(self.robots) and time.monotonic() < end:
            self.executor.spin_once(timeout_sec=0.1)
        return len(self.commands) == len(self.robots)

    def tick(self, steps=1):
        self.now, self.commands = self.now + steps * STEP, {}

    def meet(self):
        """Tick until every node answers. With no senses yet, they stand still."""
        for _ in range(PATIENCE):
            self.tick()
            if self.all_answer(1):
                return
        sys.exit(f"only {list(self.commands)} answered")

    def send(self, kind, topic, message):
        """A new topic's first message waits for its readers."""
        publisher, end = self.publisher(kind, topic), time.monotonic() + PATIENCE
        while publisher.get_subscription_count() < self.node.count_subscribers(topic):
            assert time.monotonic() < end, topic
            time.sleep(0.02)
        publisher.publish(message)

    def step(self, poses=(), scans=(), odometry=(), tick=True):
        for name, (x, y, heading) in dict(poses).items():
            message = geometry.PoseStamped()
            position, turn = message.pose.position, message.pose.orientation
            position.x, position.y = float(x), float(y)
            turn.z, turn.w = math.sin(heading / 2), math.cos(heading / 2)
            self.send(geometry.PoseStamped, f"/{name}/pose", message)
        for name, fields in dict(scans).items():
            self.send(
                LaserScan, f"/{name}/scan", LaserScan(range_min=0.16, range_max=8.0, **fields)
            )
        for name, (linear, angular) in dict(odometry).items():
            message = Odometry()
            message.twist.twist.linear.x, message.twist.twist.angular.z = linear, angular
            self.send(Odometry, f"/{name}/odom", message)
        self.tick(int(tick))
        if not any(self.all_answer(1) for _ in range(PATIENCE)):
            sys.exit(f"only {list(self.commands)} answered")
        return self.commands


if __name__ == "__main__":
    rclpy.init()
    bridge = Bridge(getattr(geometry, sys.argv[1]), sys.argv[2:])
    bridge.meet()
    for line in sys.stdin:
        print(json.dumps(bridge.step(**json.loads(line))), flush=True)
