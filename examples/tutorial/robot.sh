#!/bin/sh
# A pretend robot for 6-mqtt.yaml. It loads, unloads and stops at once, and drives until it hears on waiter/arrive.

field() { printf '%s\n' "$message" | sed -n "s/.*\"$1\": *\"\([^\"]*\)\".*/\1/p"; }
report() { mosquitto_pub -t waiter/result -m "{\"id\": \"$1\", \"status\": \"$2\"}"; }

mosquitto_pub -r -t waiter/state -m '{"battery": 64, "way": "clear"}' || exit
mosquitto_sub -v -t waiter/command -t waiter/arrive -t waiter/state | while read -r topic message; do
	case $topic:$(field op) in
	waiter/state:*) echo "ready: $message" ;;
	waiter/arrive:*) report "$drive" done ;;
	*:go)
		drive=$(field id)
		echo "driving to $(field to)"
		;;
	*:load)
		mosquitto_pub -t waiter/tray -m "[\"$(field guest)\"]"
		report "$(field id)" done
		;;
	*:unload)
		report "$(field id)" done
		mosquitto_pub -t waiter/tray -m '[]'
		;;
	*:cancel) report "$(field id)" stopped ;;
	esac
done
