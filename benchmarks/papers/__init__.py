"""The papers' experiments. Each module is a script that prints the paper's figures beside ours."""
