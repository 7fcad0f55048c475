"""Tables in HTML, in Excel 2003 XML and in Word documents."""
