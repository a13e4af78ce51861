string id
string op      # start or cancel
string action  # left, right, up, down, grip or release
string traceparent  # the W3C trace context of a start, or empty
