"""The Ray back end.

    team, pool, connection          liaison, fleet               shell, host
    in the user's process   <-->    in a process of its own  <-->   in each actor

Only the middle and the right import Ray. So the user's process does not wait for that import, hears none of
Ray's logging, keeps its signal handlers, and can join one cluster after another.
"""
