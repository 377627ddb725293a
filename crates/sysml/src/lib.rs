//! SysML exports and parts tables as a graph of parts, ports and flows.
