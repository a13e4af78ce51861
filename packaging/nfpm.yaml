# The Debian package. scripts/dist lays out the files that it names, and sets its variables.
name: bdinode
arch: ${DEBIAN_ARCH}
version: ${DEBIAN_VERSION}
version_schema: none
section: science
priority: optional
maintainer: The bdinode project <bdinode@example.invalid>
description: |-
  robot executive that gives up an action the moment its reasons go
  It runs goals and plans, written in YAML, against a robot on MQTT, ROS 1 or
  ROS 2. It works out which beliefs each subtask rests on, and cancels the
  subtask when one of them stops holding.
suggests:
  - mosquitto
  - mosquitto-clients
  - python3-roslaunch

contents:
  - {src: bdinode, dst: /usr/bin/bdinode}

  # A ROS package. roslaunch looks for a node's program in the package's own folder.
  - {src: share, dst: /usr/share/bdinode, type: tree}
  - {src: ../../bin/bdinode, dst: /usr/share/bdinode/bdinode, type: symlink}
  - {src: ../../bdinode/docs, dst: /usr/share/doc/bdinode/docs, type: symlink}

  - {src: bdinode@.service, dst: /usr/lib/systemd/system/bdinode@.service}
  - {dst: /etc/bdinode, type: dir}

  - {src: completions/bdinode.bash, dst: /usr/share/bash-completion/completions/bdinode}
  - {src: completions/bdinode.zsh, dst: /usr/share/zsh/vendor-completions/_bdinode}
  - {src: completions/bdinode.fish, dst: /usr/share/fish/vendor_completions.d/bdinode.fish}
