"""One module for each command. Heavy imports are delayed, so that `--help` is quick.

Most commands have the parameters of the public function of the same name, and pass them all on as
`locals()`.
"""
