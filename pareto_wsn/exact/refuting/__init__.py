"""What the two searches share: steps are answered by refuting their open mixes."""
