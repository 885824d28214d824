"""The origins of edits. Each file or folder proposes those of one origin."""
