"""The simulated camera: a scene of primitive shapes, ray cast and then spoilt as a real camera would."""
