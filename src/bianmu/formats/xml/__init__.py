"""XML: the exchange form of a profile, and the forms that broadcasters' systems export."""
