"""What each picture shows, as plain shapes. matplotlib and the widgets both draw from these."""
