"""Engines that rewrite the cost by each core, and the encoded formula that they start from."""
