"""What the window and the browser's page both show: colours, words and shapes. It draws no pixel."""
