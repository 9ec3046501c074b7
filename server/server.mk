SERVER_OBJECTS = $(call objects,$(call sources,server))
SERVER_LIBS = -lmicrohttpd -lsqlite3 -lsodium -lunistring $(COMMON_LIBS)

all: $(BUILD)/deltafd

$(BUILD)/deltafd: $(SERVER_OBJECTS) $(COMMON_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(SERVER_LIBS) -o $@
