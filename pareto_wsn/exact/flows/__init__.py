"""The flow relaxation: lines under the front, and a branch and bound that refutes mixes."""
