# The end of a command.
string id
string action
string status  # succeeded, failed or stopped
string reason
