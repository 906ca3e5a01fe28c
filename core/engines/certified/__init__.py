"""The engines that write a proof of each bound that they claim."""
