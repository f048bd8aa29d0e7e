$(eval $(call program,prebuilt/bin/init,init/init.c))
