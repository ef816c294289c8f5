"""The finance, on numpy alone: arrays in, arrays out, with a trailing axis of cases."""
