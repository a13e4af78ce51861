"""A rospy node that a test drives: a JSON command on each line in, a JSON event on each line out."""

import io
import json
import math
import os
import sys
import threading
import time
from typing import Any

import actionlib
import genpy
import genpy.dynamic
import roslib.message
import rospy

lock = threading.Lock()
publishers: dict[str, rospy.Publisher] = {}
clients: dict[str, actionlib.ActionClient] = {}
handles: dict[str, Any] = {}
defined: dict[str, type] = {}
kept: list[Any] = []


def tell(event: str, body: Any = None) -> None:
    with lock:
        print(json.dumps({"event": event, "body": body}), flush=True)


def class_of(name: str) -> Any:
    return defined.get(name) or roslib.message.get_message_class(name)


def plain(value: Any) -> Any:
    """Returns a message as JSON has it: times in seconds, and NaN as text."""
    if isinstance(value, (genpy.Time, genpy.Duration)):
        return value.to_sec()
    if isinstance(value, genpy.Message):
        return {name: plain(getattr(value, name)) for name in value.__slots__}
    if isinstance(value, (list, tuple, bytes)):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value


def build(kind: str, value: Any) -> Any:
    """The reverse of plain. In place of a list, {"times": N, "item": X} is N of X."""
    if kind.endswith("]"):
        item = kind[: kind.index("[")]
        if isinstance(value, dict):
            return (bytes([value["item"]]) if item == "uint8" else [build(item, value["item"])]) * value["times"]
        return bytes(value) if item in ("uint8", "char") else [build(item, each) for each in value]
    if kind == "time":
        return genpy.Time.from_sec(value)
    if kind == "duration":
        return genpy.Duration.from_sec(value)
    if kind.startswith("float"):
        return float(value)
    return fill(class_of(kind)(), value) if "/" in kind else value


def fill(message: Any, fields: dict[str, Any] | None) -> Any:
    kinds = dict(zip(message.__slots__, message._slot_types))
    for name, value in (fields or {}).items():
        setattr(message, name, build(kinds[name], value))
    return message


def example(kind: str, seed: list[int]) -> Any:
    """Returns a value in which every field is set, each to something else."""
    seed[0] += 1
    n = seed[0]
    if kind.endswith("]"):
        item, _, length = kind[:-1].partition("[")
        return [example(item, seed) for _ in range(int(length or 2))]
    if "/" in kind:
        cls = class_of(kind)
        return {name: example(inner, seed) for name, inner in zip(cls.__slots__, cls._slot_types)}
    kind = {"byte": "int8", "char": "uint8"}.get(kind, kind)
    if kind.startswith("uint"):
        return 2 ** int(kind[4:]) - 1 - n % 100
    if kind.startswith("int"):
        return -(2 ** (int(kind[3:]) - 1)) + n % 100
    return {"bool": True, "string": f"é <{n}>", "time": 1700000000.25 + n, "duration": -n - 0.25,
            "float32": n + 0.25, "float64": n + 0.1}[kind]


def describe(type: str) -> Any:
    cls, body, out = class_of(type), example(type, [0]), io.BytesIO()
    fill(cls(), body).serialize(out)
    return {"md5": cls._md5sum, "body": body, "hex": out.getvalue().hex()}


def service_md5(type: str) -> Any:
    return roslib.message.get_service_class(type)._md5sum


def define(type: str, text: str) -> None:
    defined.update(genpy.dynamic.generate_dynamic(type, text))


def define_action(type: str, goal: str, result: str, feedback: str, inner: dict[str, str] | None = None) -> None:
    """Makes the classes of an action whose package is not installed, as catkin would."""
    status = "Header header\nactionlib_msgs/GoalStatus status\n"
    texts = {
        "Goal": goal, "Result": result, "Feedback": feedback,
        "ActionGoal": f"Header header\nactionlib_msgs/GoalID goal_id\n{type}Goal goal",
        "ActionResult": f"{status}{type}Result result",
        "ActionFeedback": f"{status}{type}Feedback feedback",
    }
    parts = {type + suffix: text for suffix, text in texts.items()} | (inner or {})
    for name in ("std_msgs/Header", "actionlib_msgs/GoalID", "actionlib_msgs/GoalStatus"):
        parts[name] = class_of(name)._full_text.split("\n====")[0]
    whole = f"{type}ActionGoal action_goal\n{type}ActionResult action_result\n{type}ActionFeedback action_feedback"
    define(type + "Action", whole + "".join(f"\n{'=' * 80}\nMSG: {name}\n{text}" for name, text in parts.items()))


def subscribe(topic: str, type: str) -> None:
    kept.append(rospy.Subscriber(topic, class_of(type), lambda message: tell(topic, plain(message))))


def advertise(topic: str, type: str, latch: bool = False) -> None:
    publishers[topic] = rospy.Publisher(topic, class_of(type), latch=latch, queue_size=None, tcp_nodelay=True)


def publish(topic: str, body: Any, subscribers: int = 1) -> None:
    publisher = publishers[topic]
    while publisher.get_num_connections() < subscribers:
        time.sleep(0.005)
    message = fill(publisher.data_class(), body)
    if message._has_header and message.header.seq:
        publisher.impl.seq = message.header.seq - 1  # rospy numbers what it sends
    publisher.publish(message)


def service(name: str, type: str, reply: Any = None, delay: float = 0, error: str = "") -> None:
    cls = roslib.message.get_service_class(type)

    def answer(request: Any) -> Any:
        tell(name, plain(request))
        time.sleep(delay)
        if error:
            raise rospy.ServiceException(error)
        return fill(cls._response_class(), reply)

    kept.append(rospy.Service(name, cls, answer))


def action_server(name: str, type: str) -> None:
    """A server whose goals the test ends, with `goal`."""

    def on_goal(handle: Any) -> None:
        handles[handle.get_goal_id().id] = handle
        tell(name, {"op": "goal", "id": handle.get_goal_id().id, "goal": plain(handle.get_goal())})

    def on_cancel(handle: Any) -> None:
        tell(name, {"op": "cancel", "id": handle.get_goal_id().id})

    server = actionlib.ActionServer(name, class_of(type), on_goal, on_cancel, auto_start=False)
    server.start()
    kept.append(server)


def goal(id: str, op: str, body: Any = None, text: str = "") -> None:
    handle = handles[id]
    server = handle.action_server
    if op == "accepted":
        handle.set_accepted(text)
    elif op == "feedback":
        handle.publish_feedback(fill(server.ActionFeedback().feedback, body))
    else:
        getattr(handle, "set_" + op)(fill(server.ActionResultType(), body), text)


def endless_server(name: str, type: str) -> None:
    """actionlib's SimpleActionServer, with goals that run until they are cancelled."""

    def execute(_: Any) -> None:
        while not server.is_preempt_requested():
            time.sleep(0.001)
        server.set_preempted()

    server = actionlib.SimpleActionServer(name, class_of(type), execute, auto_start=False)
    server.start()
    kept.append(server)


def send_goal(name: str, type: str, id: str, body: Any) -> None:
    if name not in clients:
        clients[name] = actionlib.ActionClient(name, class_of(type))
        clients[name].wait_for_server()

    def on_change(handle: Any) -> None:
        if handle.get_comm_state() == actionlib.CommState.DONE:
            tell(id, {"status": handle.get_goal_status(), "text": handle.get_goal_status_text(),
                      "result": plain(handle.get_result())})

    request = fill(class_of(type)().action_goal.goal, body)
    handles[id] = clients[name].send_goal(request, on_change, lambda _, news: tell(id + "/feedback", plain(news)))


def cancel_goal(id: str) -> None:
    handles[id].cancel()


def cancel_all(name: str) -> None:
    clients[name].cancel_all_goals()


def set_param(name: str, value: Any) -> None:
    rospy.set_param(name, value)


def get_param(name: str) -> Any:
    return rospy.get_param(name, None)


def main() -> None:
    rospy.init_node("peer", anonymous=True, disable_signals=True, disable_rosout=True)
    for line in sys.stdin:
        command, arguments = json.loads(line)
        tell("done", globals()[command](**arguments))
    os._exit(0)


try:
    main()
except BaseException:
    sys.excepthook(*sys.exc_info())
    os._exit(1)
