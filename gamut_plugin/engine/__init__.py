"""What is asked for, and the one pipeline that joins the stages."""
