"""Python imports this in every process that a test starts."""

from loopback import refuse_other_hosts

refuse_other_hosts()
