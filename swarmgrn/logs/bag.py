"""Reading poses and commands from a ROS 1 or ROS 2 bag. It needs `rosbags`, but no ROS."""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from arenas.inputs.errors import InputError, quote
from arenas.inputs.guard import note_input
from swarmgrn.logs.log import BodyLog, Log, is_target
from swarmgrn.logs.units import Units

MAX_MESSAGES = 5_000_000
CLOCKS_AGREE = 0.5  # seconds
WORLD_FRAMES = ("world", "map", "mocap", "vicon", "optitrack")

# Where a body has several kinds of pose, the earliest in this list is used.
_POSES = ("PoseStamped", "TransformStamped", "TFMessage", "PoseWithCovarianceStamped", "Odometry")
_COMMANDS = ("Twist", "TwistStamped")
_NOT_BODIES = ("*goal*", "*initialpose", "*tf_static")


class _Stream(NamedTuple):
    """The messages of one topic about one body."""

    body: str
    kind: str  # The message type, without its package.
    topic: str


def read_bag(path: Path, units: Units, topics: str) -> Log:
    """Read a bag. `topics` is a list of patterns such as "/mocap/*,*/cmd_vel"."""
    streams = {key: np.array(rows) for key, rows in _read(path, topics).items()}
    poses: dict[str, _Stream] = {}
    commands: dict[str, _Stream] = {}
    for stream in sorted(streams, key=lambda each: ((*_POSES, *_COMMANDS).index(each.kind), each)):
        chosen = (commands if stream.kind in _COMMANDS else poses).setdefault(stream.body, stream)
        if chosen.kind == stream.kind and chosen != stream:
            raise InputError(
                f"both {quote(chosen.topic)} and {quote(stream.topic)} are about one body; "
                "choose with --topics"
            )
    if any(each.kind == "Odometry" for each in poses.values()):
        warnings.warn(f"{path}: the poses are odometry, which drifts", stacklevel=1)
    clock = _clock([streams[each] for each in (*poses.values(), *commands.values())])
    metres, tracks = units.get("length", 1.0), []
    for body, stream in poses.items():
        sent = streams[commands[body]][:, [clock, 2, 3]] if body in commands else np.empty((0, 3))
        tracks.append(
            BodyLog(body, streams[stream][:, [clock, 2, 3, 4]] * (1, metres, metres, 1), sent)
        )
    targets = [each for each in tracks if is_target(each.name)]
    return Log([each for each in tracks if not is_target(each.name)], targets, is_bag=True)


def _clock(streams: list[np.ndarray]) -> int:
    """Choose the time column: 1, the senders' stamps, if they share a clock; or 0, the bag's."""
    offsets = [np.median(rows[:, 0] - rows[:, 1]) for rows in streams]
    return int(bool(offsets) and np.ptp(offsets) < CLOCKS_AGREE and all(r[-1, 1] for r in streams))


def _read(path: Path, topics: str) -> dict[_Stream, list[tuple[float, ...]]]:
    """Read each stream as rows of the bag's time, the sender's stamp, and the pose or command."""
    try:
        from rosbags.highlevel import AnyReader
        from rosbags.typesys import Stores, get_typestore
    except ImportError:
        raise InputError("a ROS bag needs rosbags: pip install 'swarmgrn[ros]'") from None
    for file in path.iterdir() if path.is_dir() else [path]:
        note_input(file)
    streams = defaultdict(list)
    try:
        with AnyReader([path], default_typestore=get_typestore(Stores.LATEST)) as reader:
            wanted = [each for each in reader.connections if _is_wanted(each, topics)]
            if not wanted:
                held = ", ".join(map(quote, sorted(reader.topics)[:10])) or "none"
                raise InputError(f"no topic holds poses; its topics include {held}")
            if (count := sum(each.msgcount for each in wanted)) > MAX_MESSAGES:
                raise InputError(
                    f"it has {count:,} poses and commands, over the limit of {MAX_MESSAGES:,}; "
                    "choose fewer with --topics"
                )
            for connection, received, data in reader.messages(wanted):
                message = reader.deserialize(data, connection.msgtype)
                kind, topic = connection.msgtype.rpartition("/")[2], connection.topic
                for body, part, numbers in _contents(kind, topic, message):
                    stamp = part.header.stamp if hasattr(part, "header") else None
                    sent = stamp.sec + 1e-9 * stamp.nanosec if stamp else 1e-9 * received
                    streams[_Stream(body, kind, topic)].append((1e-9 * received, sent, *numbers))
    except InputError:
        raise
    except Exception as error:  # Each storage format has errors of its own.
        raise InputError(f"not a ROS bag, or a damaged one ({error})") from None
    return streams


def _is_wanted(connection: Any, topics: str) -> bool:
    kind, topic = connection.msgtype.rpartition("/")[2], connection.topic
    if topics:
        named = any(fnmatchcase(topic, each.strip()) for each in topics.split(","))
        return named and kind in (*_POSES, *_COMMANDS)
    if kind in _COMMANDS:
        return topic.endswith("cmd_vel")
    return kind in _POSES and not any(fnmatchcase(topic, each) for each in _NOT_BODIES)


def _contents(kind: str, topic: str, message: Any) -> Iterator[tuple[str, Any, tuple[float, ...]]]:
    """Yield for each body in a message its name, the part that has the header, and its numbers."""
    *namespaces, last = topic.strip("/").split("/")
    body = namespaces[-1] if namespaces else last if is_target(last) else "robot"
    if kind in _COMMANDS:
        twist = getattr(message, "twist", message)
        yield body, message, (twist.linear.x, twist.angular.z)
    elif kind == "TFMessage":
        for each in message.transforms:
            child = each.child_frame_id.strip("/")
            if each.header.frame_id.strip("/") in WORLD_FRAMES and not child.endswith("odom"):
                pose = each.transform
                yield child.partition("/")[0], each, _planar(pose.translation, pose.rotation)
    elif kind == "TransformStamped":
        yield body, message, _planar(message.transform.translation, message.transform.rotation)
    else:
        pose = getattr(message.pose, "pose", message.pose)
        yield body, message, _planar(pose.position, pose.orientation)


def _planar(position: Any, q: Any) -> tuple[float, ...]:
    yaw = math.atan2(2 * (q.w * q.z + q.x * q.y), q.w**2 + q.x**2 - q.y**2 - q.z**2)
    return position.x, position.y, yaw
