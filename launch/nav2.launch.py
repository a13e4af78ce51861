"""Starts rosbridge, and an agent that reaches ROS 2 through it.

    ros2 launch launch/nav2.launch.py
    ros2 launch launch/nav2.launch.py files:="patrol.yaml patrol.ros2.yaml"
"""

import shlex
import shutil
import signal
from pathlib import Path

from ament_index_python.packages import get_package_prefix
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, EmitEvent, ExecuteProcess, OpaqueFunction, Shutdown
from launch.events import matches_action
from launch.events.process import SignalProcess

CHECKOUT = Path(__file__).resolve().parent.parent
DELIVERY = [str(CHECKOUT / 'examples/delivery/agent.yaml'), str(CHECKOUT / 'examples/nav2/ros2.yaml')]

ARGUMENTS = [
    ('files', shlex.join(DELIVERY), "the agent's files and its wiring, with spaces between them"),
    ('args', '', 'more arguments for bdinode run'),
    ('bdinode', shutil.which('bdinode') or str(CHECKOUT / 'bdinode'), 'the program'),
    ('port', '9090', "rosbridge's port, on loopback"),
    ('namespace', '/', 'where the relative names of the wiring are'),
    ('use_sim_time', 'false', 'whether rosbridge stamps what it publishes by /clock'),
]

# Ctrl-C interrupts every process at once, but the agent needs rosbridge to cancel its goals and
# clean up. So rosbridge runs in a session of its own, under a shell that passes on only SIGTERM.
# It passes that on as SIGINT, which env makes Python hear again: deaf to it, rosbridge never exits.
OUTLAST = r'trap "" INT; trap "kill -INT \$!" TERM; setsid env --default-signal=INT "$@" & wait $!; wait $!'
SECONDS_TO_STOP = '15'


def processes(context):
    given = context.launch_configurations
    server = Path(get_package_prefix('rosbridge_server'), 'lib/rosbridge_server/rosbridge_websocket')
    parameters = {
        'address': '127.0.0.1',
        'port': given['port'],
        'use_sim_time': given['use_sim_time'],
        'send_action_goals_in_new_thread': 'true',
        'call_services_in_new_thread': 'true',
    }
    command = [str(server), '--ros-args', '-r', '__ns:=/' + given['namespace'].strip('/')]
    for name, value in parameters.items():
        command += ['-p', f'{name}:={value}']
    rosbridge = ExecuteProcess(
        name='rosbridge', cmd=['sh', '-c', OUTLAST, 'rosbridge', *command],
        output='screen', sigterm_timeout=SECONDS_TO_STOP)

    stop_rosbridge = SignalProcess(signal_number=signal.SIGTERM, process_matcher=matches_action(rosbridge))
    agent = ExecuteProcess(
        name='bdinode',
        cmd=[given['bdinode'], 'run', *shlex.split(given['files']),
             '--rosbridge', 'ws://127.0.0.1:' + given['port'], *shlex.split(given['args'])],
        output='screen', sigterm_timeout=SECONDS_TO_STOP,
        on_exit=[EmitEvent(event=stop_rosbridge), Shutdown()])
    return [rosbridge, agent]


def generate_launch_description():
    declared = [DeclareLaunchArgument(name, default_value=value, description=what) for name, value, what in ARGUMENTS]
    return LaunchDescription([*declared, OpaqueFunction(function=processes)])
