"""All that is kept in step with the records. `order.py` lists the indexes."""
