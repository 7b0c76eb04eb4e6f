data: {rcv1: }
table: {}
