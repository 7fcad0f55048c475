"""What keeps withheld records and left-out columns private."""
