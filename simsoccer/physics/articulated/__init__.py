"""Joints, motors and contacts, on MuJoCo."""
