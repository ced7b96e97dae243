"""What the tests of all structures share."""
