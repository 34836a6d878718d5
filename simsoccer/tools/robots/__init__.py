"""Run an agent on a real robot, and check that robot."""
