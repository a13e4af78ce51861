string id
string op      # start or cancel
string action  # left, right, up, down, grip or release
