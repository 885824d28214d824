"""Running long work: workers, a cluster, the work folder and progress."""
